def make_whole(*a): pass
