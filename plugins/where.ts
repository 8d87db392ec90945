import { definePlugin, type Player, z } from 'russet/plugin'
import { providePosition } from './lib/position.ts'

export default definePlugin({
  name: 'where',
  config: z.strictObject({ everyone: z.boolean().default(true) }).prefault({}),
  setup(host) {
    const Position = providePosition(host, 'position')

    function describe(player: Player, subject: string): string {
      const { point, dimension } = player.get(Position)
      if (!point) return `The position of ${player.name} is not known yet.`
      const blocks = [point.x, point.y, point.z].map(Math.floor).join(', ')
      const chunk = [point.x, point.z].map((value) => Math.floor(value / 16)).join(', ')
      return `${subject} at ${blocks} (chunk ${chunk})${dimension ? ` in ${dimension}` : ''}.`
    }

    host.command({
      name: 'where',
      description: 'Shows where you are, or another player',
      args: { player: { type: 'player', optional: true } },
      permission: host.config.everyone ? false : undefined,
      run({ player, args, reply }) {
        const other = args.player ?? player
        if (other === player) reply(describe(player, 'You are'))
        else if (player.hasPermission('command.where.others')) reply(describe(other, `${other.name} is`))
        else reply({ text: 'You may not ask where others are.', color: 'red' })
      },
    })
  },
})
