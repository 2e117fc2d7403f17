"""Questions about results: what changed, how sure we are, and how near the publications we come."""
