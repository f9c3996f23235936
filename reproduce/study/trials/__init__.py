"""Runs trials on threads or on a cluster, and stores each as it ends."""
