"""Other road users, followed from step to step."""
