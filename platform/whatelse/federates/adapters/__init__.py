"""The federates that wrap other simulators. Each needs an extra, and is imported only in its own process."""
