sources += files('auto.c', 'facts.c', 'rules.c', 'watch.c')
field_sources += files('portrait.c', 'survey.c')
