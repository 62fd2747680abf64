sources += files(
  'assemble.c',
  'boeing.c',
  'contents.c',
  'decimal.c',
  'decode.c',
  'entries.c',
  'formats.c',
  'fortran.c',
  'load.c',
  'market.c',
  'mmio.c',
  'output.c',
  'reading.c',
  'source.c',
  'table.c',
  'text.c',
  'triplets.c',
  'unpack.c',
  'words.c',
  'write.c',
)
libraries += dependency('zlib')

libarchive = dependency('libarchive', required: get_option('libarchive'))
features.set('HAVE_LIBARCHIVE', libarchive.found())
if libarchive.found()
  libraries += libarchive.partial_dependency(compile_args: true, includes: true)
endif
