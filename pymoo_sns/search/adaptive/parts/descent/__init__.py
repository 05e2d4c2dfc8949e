"""The Descent: quasi-Newton steps on the slopes of the objective and of each constraint."""
