source_root = include_directories('.')

# Each folder adds to these.
sources = []        # compiled once
field_sources = []  # compiled for each field: see base/scalar.h
parts = []          # static libraries with flags of their own
libraries = [openmp, dependency('threads'), dependency('dl'), compiler.find_library('m')]
features = configuration_data()  # becomes config.h
features.set_quoted('ITSOLVE_VERSION', meson.project_version())
preconditioners = []
orders = []
scales = []

fields = {'real': ['-DSCALAR_IS_REAL'], 'complex': ['-DSCALAR_IS_COMPLEX']}

subdir('base')
subdir('sparse')
subdir('kernel')
subdir('io')
subdir('problems')
subdir('transform')
subdir('precond')
subdir('accel')
subdir('solve')
subdir('spectrum')
subdir('petsc')
subdir('report')
subdir('cli')

tables = configuration_data()
foreach kind, names : {
  'accelerators': accelerators,
  'preconditioners': preconditioners,
  'orders': orders,
  'scales': scales,
}
  tables.set(kind, names.length() == 0 ? '' : 'X(' + ') X('.join(names) + ')')
endforeach
configure_file(input: 'method_tables.h.in', output: 'method_tables.h', configuration: tables)
configure_file(output: 'config.h', configuration: features)

foreach field, field_flags : fields
  parts += static_library(
    field,
    field_sources,
    c_args: field_flags,
    include_directories: source_root,
    dependencies: libraries,
  )
endforeach
parts += static_library('common', sources, include_directories: source_root, dependencies: libraries)

core = declare_dependency(link_with: parts, include_directories: source_root, dependencies: libraries)
