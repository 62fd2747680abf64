preconditioners += []
