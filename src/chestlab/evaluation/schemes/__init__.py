"""The ways to split a cohort into training and test cases."""
