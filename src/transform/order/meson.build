orders += []
