"""The Network: SNS's members and moods, with the lessons of adaptive differential evolution."""
