FLAWS = {}
