sources += files('assignment.c')
field_sources += files('diagonal.c', 'matching.c', 'ruiz.c')
scales += ['diagonal', 'ruiz', 'matching']
