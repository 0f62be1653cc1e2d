"""What a stored run says: timelines, subsets and review questions."""
