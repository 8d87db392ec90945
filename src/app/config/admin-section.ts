import { z } from 'zod'
import * as field from './fields.ts'

const HOST = 'expected a name such as admin.example.org, with no https:// and no path'

export const admin = field.section({
  listen: field.adminAddress
    .prefault('127.0.0.1:25580')
    .describe('Where the dashboard and the [admin API](admin-api.md) are served, or `off`.'),
  hosts: z
    .array(
      z.string(HOST).regex(/^[\w.-]+(?::\d{1,5})?$/, HOST),
      'expected a list such as [admin.example.org]',
    )
    .prefault([])
    .describe('The names by which it is reached, besides `localhost` and IP addresses.'),
  certificate: field.path
    .optional()
    .describe('A PEM certificate chain for TLS. Without one, Russet signs its own when off loopback.'),
  key: field.path.optional().describe('The private key of `admin.certificate`, as PEM with no passphrase.'),
  reverseProxy: field.flag
    .prefault(false)
    .describe('A reverse proxy in front does the TLS, and sets `X-Forwarded-For`.'),
})
