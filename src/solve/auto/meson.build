sources += files('auto.c', 'facts.c', 'ladder.c', 'post_mortem.c', 'rules.c', 'watch.c')
field_sources += files('portrait.c', 'price.c', 'survey.c')
