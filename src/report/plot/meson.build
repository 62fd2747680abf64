sources += files(
  'axis.c',
  'figure.c',
  'histories.c',
  'patterns.c',
  'profile.c',
  'runs.c',
  'spectra.c',
  'svg.c',
  'sweep.c',
  'term.c',
)
