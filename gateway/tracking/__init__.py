"""What the readings and reports add up to: stock, vehicles and reachability."""
