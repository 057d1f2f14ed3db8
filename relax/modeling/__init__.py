"""The paper's programs as PuLP models, and knapsack-cover cuts for a model of your own."""

from relax.modeling.models import PartialProgram, d_gkc, d_ufp, gkc, mip, p_gkc, p_ufp, r_gkc

__all__ = ["PartialProgram", "d_gkc", "d_ufp", "gkc", "mip", "p_gkc", "p_ufp", "r_gkc"]
