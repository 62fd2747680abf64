field_unit_tests += ['graphs/order', 'graphs/schwarz']
