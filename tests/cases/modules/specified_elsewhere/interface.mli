include Steps.STEP
