"""What a class is: its code, id, names and drawing."""
