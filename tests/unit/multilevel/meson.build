field_unit_tests += ['multilevel/cycle', 'multilevel/product']
