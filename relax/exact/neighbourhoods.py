def improve(best, regret, clock, until):
    pass
