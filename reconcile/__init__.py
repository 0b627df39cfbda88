"""A filing against other evidence: Form 1, the prior year, the reviewer."""
