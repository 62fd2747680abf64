field_sources += files('diagonal.c', 'jacobi.c', 'none.c', 'sor.c')
preconditioners += ['none', 'jacobi', 'gs', 'sor', 'ssor']
