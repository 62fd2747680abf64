sources += files('amd.c', 'colour.c', 'diagonal.c', 'dissect.c', 'nd.c', 'rcm.c', 'sort.c')
orders += ['rcm', 'amd', 'nd', 'red_black', 'multicolor', 'diagonal']

# Debian's SuiteSparse 5 and METIS come without pkg-config files.
amd = compiler.find_library('amd', has_headers: 'suitesparse/amd.h', required: get_option('amd'))
metis = compiler.find_library('metis', has_headers: 'metis.h', required: get_option('metis'))
libraries += [amd, metis]
features.set('HAVE_AMD', amd.found())
features.set('HAVE_METIS', metis.found())
