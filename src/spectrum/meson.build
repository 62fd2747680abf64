sources += files('measure.c')
field_sources += files('dense.c', 'eigenvalues.c')

# The build needs only the header: the library is loaded on first use.
features.set('HAVE_LAPACKE', compiler.has_header('lapacke.h', required: get_option('lapacke')))
