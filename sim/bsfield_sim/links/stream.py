"""A plain stream of bytes: a raw socket, or a serial line carried over one."""

from bsfield_sim.links.conversation import Conversation
from bsfield_sim.links.listener import Connection


def serve(connection: Connection) -> None:
    """Writes follow one another down the line, so the latency is paid once for each turn."""
    clients_turn = False

    def send(piece: bytes, _last: bool) -> None:
        nonlocal clients_turn
        if clients_turn:
            connection.travel()
        clients_turn = False
        connection.send(piece)

    conversation = Conversation(connection, send)
    while True:
        for message in conversation.messages(connection.receive()):
            if not clients_turn:
                connection.travel()
            clients_turn = True
            conversation.answer(message)
