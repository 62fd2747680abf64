field_sources += files(
  'adi.c',
  'blockwise.c',
  'diagonal.c',
  'directions.c',
  'none.c',
  'omega.c',
  'points.c',
  'projection.c',
  'splitting.c',
)
preconditioners += ['none', 'jacobi', 'gs', 'sor', 'ssor', 'slor', 'kaczmarz', 'cimmino', 'adi']
