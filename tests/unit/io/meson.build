unit_tests += 'io/decimal'
field_unit_tests += 'io/files'

test(
  'io_allocation',
  executable(
    'io_allocation',
    'test_allocation.c',
    objects: itsolve.extract_all_objects(recursive: false),
    c_args: '-DPROJECT_ROOT="@0@"'.format(meson.project_source_root()),
    link_args: '-Wl,--wrap=main,--wrap=memory_acquire,--wrap=memory_release',
    dependencies: [core, cmocka],
    build_by_default: false,
  ),
  timeout: 900,
)

# Debian's liblpsolve55-dev carries NIST's original mmio.
lpsolve = compiler.find_library('lpsolve55', has_headers: 'lpsolve/lp_lib.h', static: true, required: false)
if lpsolve.found() and not meson.is_cross_build()
  test(
    'io_nist',
    find_program('exchange-with-nist'),
    args: [
      executable('mmio_copy', 'mmio_copy.c', dependencies: core, build_by_default: false),
      executable(
        'mmio_copy_original',
        'mmio_copy.c',
        c_args: '-DWITH_ORIGINAL',
        dependencies: lpsolve,
        build_by_default: false,
      ),
      itsolve,
    ],
  )
endif
