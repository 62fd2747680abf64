# Each folder lists its tests: FOLDER/NAME for FOLDER/test_NAME.c.
unit_tests = []
field_unit_tests = []  # built for each field

subdir('core')
subdir('io')
subdir('methods')
subdir('robust')
subdir('multilevel')
subdir('graphs')

foreach variant, flags : fields + {'': []}
  foreach name : variant == '' ? unit_tests : field_unit_tests
    label = name.underscorify() + (variant == '' ? '' : '_' + variant)
    source = name.replace('/', '/test_') + '.c'
    program = executable(label, source, c_args: flags, dependencies: [core, cmocka], build_by_default: false)
    test(label, program, timeout: 300)
  endforeach
endforeach
