sources += files('applied.c', 'papers.c', 'problems.c')
