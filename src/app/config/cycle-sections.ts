import { z } from 'zod'
import * as field from './fields.ts'

export const restart = field.section({
  schedule: field.schedule
    .optional()
    .describe('When to restart, as a cron pattern: `"0 4 * * *"` is daily at 04:00.'),
  timeZone: field.timeZone
    .optional()
    .describe("The time zone of `schedule`, such as `Europe/Berlin`. By default the machine's."),
  waitUntilEmpty: field.duration
    .prefault(0)
    .describe('How long a scheduled restart waits for the last player to leave.'),
  warnings: z
    .array(field.duration, 'expected a list such as [5m, 1m, 10s]')
    .prefault(['5m', '1m', '10s'])
    .describe('How long before a restart the players are warned in chat.'),
})

export const hooks = field.section({
  afterStop: field.command
    .optional()
    .describe(
      'A program and its arguments, run at a restart before the peel. If it fails, there is no peel.',
    ),
  beforeStart: field.command.optional().describe('A program and its arguments, run before every start.'),
  timeout: field.timeout
    .prefault('1h')
    .describe('How long a hook may take before it is ended and has failed.'),
})

export const sleep = field.section({
  whenEmptyFor: field.duration
    .refine((time) => time > 0, 'expected a duration above 0')
    .optional()
    .describe('Stop a server that has been empty this long, until a player joins who is allowed in.'),
})
