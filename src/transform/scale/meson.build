scales += []
