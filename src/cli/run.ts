import type { Command } from 'commander'
import type { AdminServer } from '../admin/server.ts'
import type { Wrapper } from '../app/wrapper.ts'
import { codeOf, messageOf, UsageError } from '../codec/errors.ts'
import { honourNohup } from './nohup.ts'
import { configOption, FOLDER_HINT } from './option-values.ts'

// SIGHUP too: the server has a group of its own, and would outlive a closed terminal with nobody at its console.
// SIGBREAK is Ctrl-Break on Windows.
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']
const STALLED_READER_GRACE = 2000

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run the server behind the proxy, and peel its worlds at each restart')
    .addOption(configOption('to run with').default('russet.yml'))
    .showHelpAfterError(FOLDER_HINT)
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
  const { ConsoleBacklog } = await import('../admin/console-backlog.ts')

  const terminal = new Terminal()
  const log = openLog(config, terminal.stderr)
  const backlog = new ConsoleBacklog()
  let admin: Promise<AdminServer | undefined> | undefined
  const openAdmin = async (wrapper: Wrapper): Promise<AdminServer | undefined> => {
    const { serveWrapper } = await import('../admin/serve-wrapper.ts')
    const server = await serveWrapper({ config, wrapper, backlog }, log)
    // Past the log, and not where the output is being collected.
    if (server && terminal.stderr.isTTY) writeOrDrop(terminal.stderr, `Sign in with ${server.signInLink}\n`)
    return server
  }
  try {
    for (const warning of warnings) log.warn(warning)
    const running = new Wrapper(config, backlog.overhear(log, config.log.level), (line, stream) => {
      writeOrDrop(terminal[stream], `${line}\n`)
      backlog.add('server', stream === 'stderr' ? 'error' : 'info', line)
    })
    wrapper = running
    // Beside the server's start, which does not wait for it.
    const stopped = running.run(() => {
      if (config.admin.listen !== 'off') admin = openAdmin(running)
    })
    const onLine = (line: string): void => {
      backlog.add('input', 'info', line)
      running.type(line)
    }
    terminal.listen(onLine, () => running.shutDown())
    await stopped
  } catch (error) {
    if (codeOf(error) === undefined) throw error
    // The admin API logs its address as it opens, and the reason must be the last line.
    await admin
    // Through the log, so that its file has the reason and JSON output stays JSON.
    for (const line of messageOf(error).split('\n')) log.error(line)
    process.exitCode = error instanceof UsageError ? 2 : 1
  } finally {
    await (await admin)?.close()
    terminal.close()
    await log.close()
    // Other commands wait until their output is read, but a supervisor waits for this one to end.
    setTimeout(() => process.exit(), STALLED_READER_GRACE).unref()
  }
}
