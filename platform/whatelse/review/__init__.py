"""What a stored run can be asked: its timelines, its subsets, and the review questions."""
