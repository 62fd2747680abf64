sources += files('lu_size.c')
field_sources += files('crout.c', 'lu.c', 'permuted.c', 'pivoting.c', 'threshold.c')
preconditioners += ['ict', 'ilut', 'ilutp', 'ildl', 'lu']

# The build needs only KLU's header: the library is loaded on first use.
features.set('HAVE_KLU', compiler.has_header('suitesparse/klu.h', required: get_option('lu')))
