sources += files('engine.c', 'pairing.c', 'plan.c', 'result.c', 'solver.c')
field_sources += files('attempt.c', 'inner.c', 'monitor.c', 'prepare.c', 'verify.c')
subdir('auto')
