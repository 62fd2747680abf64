sources += files(
  'escape.c',
  'fields.c',
  'info.c',
  'progress.c',
  'ranking.c',
  'record.c',
  'report.c',
  'spectrum.c',
  'terminal.c',
  'text.c',
)
subdir('plot')
