# Debian's PETSc.pc leaves MPI out, and petscsys.h needs its header.
petsc = [
  dependency('PETSc', version: '>= 3.18', required: get_option('petsc'), include_type: 'system'),
  dependency('mpi', language: 'c', required: get_option('petsc'), include_type: 'system'),
]
has_petsc = petsc[0].found() and petsc[1].found()
has_petsc = has_petsc and compiler.has_header_symbol('petscconf.h', 'PETSC_USE_REAL_DOUBLE', dependencies: petsc)
has_petsc = has_petsc and not compiler.has_header_symbol('petscconf.h', 'PETSC_USE_COMPLEX', dependencies: petsc)
assert(has_petsc or not get_option('petsc').enabled(), 'PETSc must be built for real doubles')

program_link_args = []
program_link_depends = []
if not has_petsc
  subdir_done()
endif

# A cluster's PETSc is seldom where the loader looks; a system's own is.
petsc_folder = petsc[0].get_variable(pkgconfig: 'libdir', default_value: '')
module_folder = get_option('libdir') / 'itsolve'
petsc_module = shared_module(
  'petsc',
  'assemble.c',
  'attempt.c',
  'choose.c',
  'deal.c',
  'inspect.c',
  'judge.c',
  'load.c',
  'module.c',
  'monitor.c',
  'objects.c',
  'partition.c',
  'ranks.c',
  'read.c',
  'setup.c',
  'start.c',
  'subdomain.c',
  'translate.c',
  'write.c',
  name_prefix: '',
  c_args: fields['real'],
  link_args: '-Wl,-z,now',  # a missing symbol shows on loading, not in the middle of a run
  gnu_symbol_visibility: 'hidden',
  include_directories: source_root,
  dependencies: [petsc, compiler.find_library('m')],
  install: true,
  install_dir: module_folder,
  install_rpath: get_option('prefix') == '/usr' ? '' : petsc_folder,
)

# The module calls back into the executable.
program_link_args = ['-Wl,--dynamic-list=' + meson.current_source_dir() / 'exports.list']
program_link_depends = [files('exports.list'), petsc_module]

# Where the executable looks, relative to itself. Meson keeps a folder outside the prefix absolute.
to_prefix = ''
foreach _ : get_option('bindir').split('/')
  to_prefix += '../'
endforeach
if get_option('bindir').startswith('/')
  to_prefix = get_option('prefix')
endif
features.set('HAVE_PETSC', true)
features.set_quoted('MODULE_WHEN_BUILT', 'src/petsc/petsc.so')
features.set_quoted('MODULE_WHEN_INSTALLED', to_prefix / module_folder / 'petsc.so')
