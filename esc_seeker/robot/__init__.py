"""What a Burger with an arm is: its dimensions, arm, scan, sensors and topics."""
