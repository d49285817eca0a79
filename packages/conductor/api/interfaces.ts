import { AppError } from "../apps/errors.js";
import type { Environment, Listener, SessionOpener } from "../base/environment.js";
import { messageOf } from "../base/errors.js";
import { quote } from "../wording/names.js";
import { isAllowed } from "./origins.js";

export interface AppInterface {
  /** As asked for: with 0, each life of the conductor gets a new port. */
  port: number;
  /** "*", or origins with commas between them. */
  allowedOrigins: string;
  /** If set, only this app's tokens are accepted. */
  appId: string | null;
}

/** The ports that a conductor listens on. */
export class OpenInterfaces {
  private readonly admin: Listener[] = [];
  private readonly app: { listener: Listener; settings: AppInterface }[] = [];
  private isClosed = false;

  constructor(private readonly env: Environment) {}

  async openAdmin(port: number, allowedOrigins: string | undefined, open: SessionOpener): Promise<number> {
    const listener = await this.listen(port, allowedOrigins, open);
    this.admin.push(listener);
    return listener.port;
  }

  async openApp(settings: AppInterface, open: SessionOpener): Promise<number> {
    const listener = await this.listen(settings.port, settings.allowedOrigins, open);
    this.app.push({ listener, settings });
    return listener.port;
  }

  adminPorts(): number[] {
    return this.admin.map(({ port }) => port);
  }

  listApp(): AppInterface[] {
    return this.app.map(({ listener, settings }) => ({ ...settings, port: listener.port }));
  }

  close(): void {
    this.isClosed = true;
    for (const listener of this.admin.splice(0)) listener.close();
    for (const { listener } of this.app.splice(0)) listener.close();
  }

  private async listen(port: number, allowedOrigins: string | undefined, open: SessionOpener): Promise<Listener> {
    const listener = await this.bind(port, (origin) => {
      if (isAllowed(origin, allowedOrigins)) return open;
      const given = origin === undefined ? "no Origin header" : `the origin ${quote(origin)}`;
      const rule =
        allowedOrigins === undefined
          ? "pages from other machines need the option adminOrigins"
          : `the allowed origins are ${quote(allowedOrigins)}`;
      this.env.log("warn", `Refused a connection with ${given}; ${rule}`);
      return null;
    });
    if (!this.isClosed) return listener;
    listener.close();
    throw new AppError("ShuttingDown");
  }

  private async bind(port: number, accept: (origin: string | undefined) => SessionOpener | null): Promise<Listener> {
    try {
      return await this.env.interfaces.listen(port, accept);
    } catch (error) {
      const cause = messageOf(error);
      const isTaken = /EADDRINUSE|in use/.test(cause);
      const io = isTaken ? 'Os { code: 98, kind: AddrInUse, message: "Address already in use" }' : quote(cause);
      const debug = `InterfaceError(IoError(${io}))`;
      throw new AppError(debug, debug, `Could not listen on port ${port}: ${cause}`);
    }
  }
}
