// A dashboard as JSON, in terms of the types that Grafana generates from its schema.

import type * as Grafana from "@grafana/schema";
import type * as Stat from "@grafana/schema/dist/esm/raw/composable/stat/panelcfg/x/StatPanelCfg_types.gen";
import type * as Series from "@grafana/schema/dist/esm/raw/composable/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen";

/** `T` with each enum of strings as its plain values. */
type Json<T> = T extends string ? `${T}` : T extends object ? { [Key in keyof T]: Json<T[Key]> } : T;

/** A panel of one plugin. Grafana fills in the options that are left out. */
type Panel<Type, Options, Custom> = Omit<Grafana.Panel, "type" | "options" | "fieldConfig"> & {
  type: Type;
  options: Partial<Options>;
  fieldConfig: Grafana.FieldConfigSource<Custom>;
};

export type Dashboard = Json<
  Omit<Grafana.Dashboard, "panels"> & {
    panels: (
      | Grafana.RowPanel
      | Panel<"stat", Stat.Options, never>
      | Panel<"timeseries", Series.Options, Series.FieldConfig>
    )[];
  }
>;
