fuzz_targets = []
