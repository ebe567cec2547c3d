"""What unlabelled text teaches: word vectors, clusters and contexts."""
