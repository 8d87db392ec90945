import type { Command } from 'commander'
import * as value from '../option-values.ts'
import { print, tell } from '../output.ts'

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const

interface ViewFlags {
  config?: string | boolean
  port?: number
  threads?: number
}

export function addViewCommand(world: Command): void {
  world
    .command('view')
    .description('show the map in a browser, to look at chunks and change them')
    .argument('<dir>', 'a world, a server folder, or the folder of one dimension', value.path)
    .addOption(
      value.configOption("to peel by, and whose plugins protect chunks (default: the server's, if any)"),
    )
    .option('--no-config', "do not peel by the server's russet.yml")
    .option(
      '--port <port>',
      'listen on this port of 127.0.0.1 (default: a free one)',
      value.wholeNumber(1, 65535),
    )
    .addOption(value.threadsOption())
    .action(run)
}

async function run(dir: string, { config, ...flags }: ViewFlags): Promise<void> {
  const { startViewer } = await import('../../admin/world/viewer.ts')
  const { protectedAround, withSettings } = await import('../peel-settings.ts')
  const log = { debug() {}, info: tell, warn: tell, error: tell }
  // Anew each time: a server beside the viewer may let its players protect more.
  const viewer = await startViewer(dir, {
    ...flags,
    log,
    peelOptions: (dryRun) => withSettings({ dryRun }, [dir], config),
    protectedAreas: () => protectedAround(dir, typeof config === 'string' ? config : undefined),
  })
  const stopped = new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.once(signal, resolve)
  })
  tell('The map is at this link until you press Ctrl-C. Whoever has the link can change the world.')
  print([viewer.signInLink])
  await stopped
  await viewer.close()
}
