"""Round a solution of [GKC] to a cover of at most twice its cost."""
