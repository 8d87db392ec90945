import type { Command } from 'commander'
import type { ServerStatus } from '../admin/contract.ts'
import { describeNextRestart, inWords } from '../app/time-words.ts'
import { print, printJson } from './output.ts'
import { clientFor, remoteCommand } from './remote.ts'

export function addStatusCommand(program: Command): void {
  remoteCommand(program, 'status')
    .description('show the phase, the players and the next restart of a running Russet')
    .option('--json', 'print the status as JSON')
    .action(async (options: { config: string; json?: boolean }) => {
      const status = (await (await clientFor(options)).call('GET /api/status')) as ServerStatus
      if (options.json) printJson(status)
      else print(describe(status))
    })
}

function describe({ phase, phaseSince, percent, listen, players, nextRestart }: ServerStatus): string[] {
  const progress = percent === null ? '' : ` (${percent}%)`
  const names = players.map(({ name, isHeld }) => (isHeld ? `${name} (held)` : name))
  return [
    `Status: ${phase}${progress} for ${inWords(Date.now() - Date.parse(phaseSince))}`,
    `Address: ${listen}`,
    `Players: ${names.length === 0 ? 'none' : `${names.length} (${names.join(', ')})`}`,
    `Next restart: ${describeNextRestart(nextRestart ? { earliest: Date.parse(nextRestart.earliest), latest: Date.parse(nextRestart.latest) } : undefined)}`,
  ]
}
