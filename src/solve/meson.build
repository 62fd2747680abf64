sources += files('engine.c', 'limits.c', 'pairing.c', 'plan.c', 'result.c', 'solver.c')
field_sources += files('attempt.c', 'diagnose.c', 'inner.c', 'monitor.c', 'passes.c', 'prepare.c', 'verify.c')
subdir('auto')
