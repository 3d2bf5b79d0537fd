"""Released import paths. The code is in `esc_seeker.runs`, `bags` and `report`."""
