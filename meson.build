project(
  'itsolve',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.62',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

compiler = meson.get_compiler('c')
openmp = dependency('openmp')

add_project_arguments(
  '-D_GNU_SOURCE',
  # A fused multiply-add would make the bits of a result depend on the processor.
  '-ffp-contract=off',
  compiler.get_supported_arguments('-fcx-fortran-rules', '-fno-math-errno'),
  language: 'c',
)

subdir('src')
itsolve = executable(
  'itsolve',
  'src/main.c',
  dependencies: core,
  link_args: program_link_args,
  link_depends: program_link_depends,
  install: true,
)
if has_petsc
  executable(
    'petsc-driver',
    'scripts/benchmark/petsc_driver.c',
    dependencies: petsc,
    build_by_default: false,
  )
endif
executable(
  'kernel-bench',
  'scripts/benchmark/kernels.c',
  c_args: fields['real'],
  dependencies: core,
  build_by_default: false,
)
subdir('tests')
subdir('man')
subdir('packaging')
