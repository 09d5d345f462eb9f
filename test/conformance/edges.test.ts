import { describeCases } from "./driver/suite";

describeCases("edges-1.6.3", 7);
describeCases("edges-1.6.4", 49);
