// Subscribes to packets that the benchmark never sends, for everyone and in each player's scope.
import { definePlugin, defineScoped } from 'russet/plugin'

const CLIENTBOUND = ['system_chat', 'update_time', 'update_health', 'set_slot', 'block_change']
const SERVERBOUND = ['chat_message', 'position', 'held_item_slot', 'block_dig', 'window_click']

function subscribe(scope) {
  for (const name of CLIENTBOUND) scope.onClientbound('play', name, (packet) => packet.drop())
  for (const name of SERVERBOUND) scope.onServerbound('play', name, (packet) => packet.drop())
}

export default definePlugin({
  name: 'idle',
  setup(host) {
    subscribe(host)
    host.provide(defineScoped('idle', subscribe))
  },
})
