import { join } from 'node:path'
import { definePlugin, z } from 'russet/plugin'
import { textFromCodes } from 'russet/protocol'
import { acrossReloads } from './lib/across-reloads.ts'
import { createQueue, readState, writeState } from './lib/state-file.ts'

const CHECK_FILE_MILLISECONDS = 1000
/** No client has this protocol, so the server list shows the version's name in place of the player count. */
const NO_PROTOCOL = -1

const Config = z
  .strictObject({
    motd: z.string().max(1000).default('&6Closed for maintenance'),
    message: z.string().max(1000).default('The server is closed for maintenance.'),
  })
  .prefault({})
const State = z.strictObject({
  version: z.literal(1, 'this release of Russet reads only version 1'),
  isOn: z.boolean(),
})

export default definePlugin({
  name: 'maintenance',
  config: Config,
  async setup(host) {
    const path = join(host.dataDir, 'state.json')
    const motd = textFromCodes(host.config.motd, '&')
    const message = textFromCodes(host.config.message, '&')
    const inTurn = acrossReloads(host, 'state', createQueue)
    let isOn = false
    let lastFailure: string | undefined

    function switchTo(wanted: boolean): void {
      if (wanted !== isOn) host.log.info(`Maintenance is ${wanted ? 'on' : 'off'}`)
      isOn = wanted
      if (isOn)
        for (const player of host.players.filter(({ isOperator }) => !isOperator)) player.kick(message)
    }

    async function readSwitch(ifUnreadable: boolean): Promise<boolean> {
      try {
        const state = await readState(path, State)
        lastFailure = undefined
        return state?.isOn ?? false
      } catch (error) {
        const failure = (error as Error).message
        if (failure !== lastFailure) host.log.error(`${failure}. Delete it to end maintenance.`)
        lastFailure = failure
        return ifUnreadable
      }
    }

    host.on('status', ({ status }) => {
      if (!isOn) return
      status.description = motd
      status.version = { name: 'Maintenance', protocol: NO_PROTOCOL }
    })
    host.on('login', (login) => {
      if (isOn && !login.isOperator) login.deny(message)
    })
    // For a login that was under way when maintenance began.
    host.on('join', ({ player }) => {
      if (isOn && !player.isOperator) player.kick(message)
    })

    host.command({
      name: 'maintenance',
      description: 'Closes the server to all but operators, or opens it again',
      args: { state: { type: ['on', 'off'], optional: true } },
      async run({ args: { state }, reply }) {
        await inTurn(async () => {
          if (!state) return
          await writeState(path, { version: 1, isOn: state === 'on' })
          switchTo(state === 'on')
        })
        reply(`Maintenance is ${isOn ? 'on' : 'off'}.`)
      },
    })

    isOn = await inTurn(() => readSwitch(true))
    if (isOn) host.log.info(`Maintenance is on. To end it, use /maintenance off or delete ${path}`)
    // The file is the switch for whoever is not in the game. While being saved it is unreadable for a moment.
    host.setInterval(() => inTurn(async () => switchTo(await readSwitch(isOn))), CHECK_FILE_MILLISECONDS)
  },
})
