server:
  address: game.example.org:25566
