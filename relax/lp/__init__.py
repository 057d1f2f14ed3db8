"""Lower bounds from linear programs: the natural LP, and [GKC] by cutting planes."""
