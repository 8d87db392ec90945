import type { Command } from 'commander'
import type { Wrapper } from '../app/wrapper.ts'
import { codeOf, messageOf, UsageError } from '../codec/errors.ts'
import { honourNohup } from './nohup.ts'

// SIGHUP too: the server has a group of its own, and would outlive a closed terminal with nobody at its console.
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP']
const EXIT_GRACE = 2000

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run the server behind the proxy, and peel its worlds at each restart')
    .option('-c, --config <file>', 'the configuration file', 'russet.yml')
    .action(run)
}

async function run(options: { config: string }): Promise<void> {
  let wrapper: Wrapper | undefined
  const isUnderNohup = honourNohup()
  // Until there is a wrapper, nothing has been started that needs stopping.
  for (const signal of STOP_SIGNALS.filter((name) => !(isUnderNohup && name === 'SIGHUP')))
    process.on(signal, () => (wrapper ? wrapper.shutDown() : process.exit(0)))
  // A reader that goes away must not take the server with it.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})

  const { loadConfig } = await import('../app/config/load.ts')
  const { config, warnings } = loadConfig(options.config, process.env)
  const { openLog, writeOrDrop } = await import('../app/log.ts')
  const { Wrapper } = await import('../app/wrapper.ts')
  const { Terminal } = await import('./terminal.ts')

  const terminal = new Terminal()
  const log = openLog(config, terminal.stderr)
  try {
    for (const warning of warnings) log.warn(warning)
    wrapper = new Wrapper(config, log, (line, stream) => writeOrDrop(terminal[stream], `${line}\n`))
    const stopped = wrapper.run()
    terminal.listen(wrapper.type.bind(wrapper), wrapper.shutDown.bind(wrapper))
    await stopped
  } catch (error) {
    if (codeOf(error) === undefined) throw error
    // Through the log, so that its file has the reason and JSON output stays JSON.
    for (const line of messageOf(error).split('\n')) log.error(line)
    process.exitCode = error instanceof UsageError ? 2 : 1
  } finally {
    terminal.close()
    await log.close()
    // A timer or a socket that a plugin has left open must not keep Russet alive.
    setTimeout(() => process.exit(), EXIT_GRACE).unref()
  }
}
