"""Find violated knapsack-cover inequalities."""
