"""Speed, memory and plan quality, each as a ratio to a baseline in the same run."""
