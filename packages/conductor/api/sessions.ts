import type { Timestamp } from "../../protocol/index.js";
import type { ApiClient, ApiSession } from "../base/environment.js";
import { messageOf } from "../base/errors.js";
import { ADMIN_REQUESTS } from "./admin-requests.js";
import { APP_REQUESTS, type AppContext } from "./app-requests.js";
import { answer, contentOf, readFrame, type Frame, type Handlers } from "./frames.js";
import { bytes } from "./shapes.js";
import type { ApiState } from "./state.js";

const AUTHENTICATION_TIMEOUT_MS = 10_000;

interface Connection {
  client: ApiClient;
  /** Set once an app connection has authenticated. */
  app?: AppContext;
  /** When the app that it authenticated for was installed, if it was. */
  installedAt?: Timestamp;
  cancelTimeout?: () => void;
}

/** The open connections of a conductor. Requests on one connection run side by side. */
export class Sessions {
  isClosed = false;
  private readonly open = new Set<Connection>();

  constructor(private readonly api: ApiState) {}

  openAdmin(client: ApiClient): ApiSession {
    const connection = { client };
    return this.session(connection, (frame) => this.serve(connection, frame, ADMIN_REQUESTS, this.api));
  }

  openApp(client: ApiClient, boundAppId: string | null): ApiSession {
    const connection: Connection = { client };
    if (!this.isClosed) {
      connection.cancelTimeout = this.api.runtime.env.clock.setTimer(AUTHENTICATION_TIMEOUT_MS, "timeout", () =>
        this.refuse(connection, "it did not authenticate in time"),
      );
    }
    return this.session(connection, (frame) => {
      if (connection.app) this.serve(connection, frame, APP_REQUESTS, connection.app);
      else this.authenticate(connection, frame, boundAppId);
    });
  }

  /** As in Holochain, uninstalling an app ends its sockets' signals for good, even if it is installed again. */
  clientsOf({ id, installedAt }: { id: string; installedAt: Timestamp }): ApiClient[] {
    const hears = (one: Connection): boolean =>
      one.app?.appId === id && (one.installedAt ?? installedAt) === installedAt;
    return [...this.open].filter(hears).map(({ client }) => client);
  }

  close(): void {
    this.isClosed = true;
    for (const connection of [...this.open]) this.hangUp(connection);
  }

  private session(connection: Connection, onFrame: (frame: Frame | null) => void): ApiSession {
    if (this.isClosed) connection.client.close();
    else this.open.add(connection);
    return {
      receive: (bytes) => {
        if (this.open.has(connection)) onFrame(readFrame(bytes));
      },
      closed: () => this.forget(connection),
    };
  }

  private serve<Context>(
    connection: Connection,
    frame: Frame | null,
    handlers: Handlers<Context>,
    context: Context,
  ): void {
    if (frame?.type !== "request") return this.api.runtime.env.log("warn", "Ignored an API frame that is no request");
    void answer(frame, handlers, context).then((response) => {
      if (this.open.has(connection)) connection.client.send(response);
    });
  }

  private authenticate(connection: Connection, frame: Frame | null, boundAppId: string | null): void {
    if (frame?.type !== "authenticate") return this.refuse(connection, "it did not authenticate first");
    try {
      const { token } = contentOf(frame).fields({ token: bytes() });
      connection.app = { api: this.api, appId: this.api.tokens.redeem(token, boundAppId) };
      connection.installedAt = this.api.apps.registry.find(connection.app.appId)?.installedAt;
      connection.cancelTimeout?.();
    } catch (error) {
      this.refuse(connection, messageOf(error));
    }
  }

  /** The protocol has no way to tell the client why, so the log does. */
  private refuse(connection: Connection, reason: string): void {
    this.api.runtime.env.log("warn", `Closed an app connection: ${reason}`);
    this.hangUp(connection);
  }

  private hangUp(connection: Connection): void {
    this.forget(connection);
    connection.client.close();
  }

  private forget(connection: Connection): void {
    if (this.open.delete(connection)) connection.cancelTimeout?.();
  }
}
