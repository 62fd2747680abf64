sources += files(
  'escape.c',
  'fields.c',
  'info.c',
  'record.c',
  'spectrum.c',
  'terminal.c',
)
subdir('plot')
