import { dirname, resolve } from 'node:path'
import type { Command } from 'commander'
import type { ServerStatus } from '../admin/contract.ts'
import { stateDirIn } from '../app/config/state-dir.ts'
import type { Finding } from '../app/doctor/finding.ts'
import type { RunningRusset } from '../app/doctor/ports.ts'
import { plural } from '../codec/wording.ts'
import { configOption, FOLDER_HINT } from './option-values.ts'
import { divertConsole, print, printJson } from './output.ts'
import { clientFor } from './remote.ts'

interface Options {
  config: string
  json?: boolean
}

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('find what would stop the server or its peel, and say how to mend it; changes nothing')
    .addOption(configOption('to check').default('russet.yml'))
    .showHelpAfterError(FOLDER_HINT)
    .option('--json', 'print the findings as JSON')
    .action(doctor)
}

async function doctor(options: Options): Promise<void> {
  const { examine } = await import('../app/doctor/doctor.ts')
  divertConsole()
  const findings = await examine(options.config, await askRunningRusset(options))
  const count = (wanted: Finding['level']): number => findings.filter(({ level }) => level === wanted).length
  const [problems, warnings] = [count('problem'), count('warning')]
  if (options.json) printJson({ problems, warnings, findings })
  else
    print([
      ...findings.flatMap(describe),
      '',
      `${plural(problems, 'problem')}, ${plural(warnings, 'warning')}`,
    ])
  if (problems > 0) process.exitCode = 1
}

function describe(finding: Finding): string[] {
  const start = finding.level.padEnd(9) + finding.check.padEnd(10)
  const remedy = finding.level === 'ok' ? [] : [`${' '.repeat(start.length)}Remedy: ${finding.remedy}`]
  return [start + finding.message, ...remedy]
}

async function askRunningRusset(options: Options): Promise<RunningRusset | undefined> {
  const { readWhereabouts } = await import('../admin/address-file.ts')
  try {
    const { address } = readWhereabouts(stateDirIn(dirname(resolve(options.config))))
    const { listen } = (await (await clientFor(options)).call('GET /api/status')) as ServerStatus
    return { port: Number(listen.split(':').at(-1)), adminPort: address.port }
  } catch {
    return undefined
  }
}
