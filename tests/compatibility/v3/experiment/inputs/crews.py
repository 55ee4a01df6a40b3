import crossdock as cd


def dear_door(model, problem, price=3):
    yield cd.Cost(price * sum(model.x[m, 0] for m in model.M))
