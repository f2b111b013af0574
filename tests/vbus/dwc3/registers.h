/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registers, TRBs and events of a DWC_usb3 core in device mode. */

#ifndef UAC3_VBUS_DWC3_REGISTERS_H
#define UAC3_VBUS_DWC3_REGISTERS_H

#include <linux/bits.h>
#include <linux/types.h>

/* The xHCI registers lie below these. */
#define REGISTERS_START		0xc100
#define REGISTERS_END		0xcd00

#define GSNPSID			0xc120
#define GHWPARAMS(n)		(0xc140 + 4 * (n))
#define GHWPARAMS0_DUAL_ROLE	2
#define GHWPARAMS0_BUS_BITS	GENMASK(15, 8)
#define GHWPARAMS0_ADDRESS_BITS	GENMASK(31, 24)
#define GHWPARAMS3_SUPERSPEED	BIT(0)
#define GHWPARAMS3_UTMI		BIT(2)
#define GHWPARAMS3_ENDPOINTS	GENMASK(17, 12)
#define GHWPARAMS3_IN_ENDPOINTS	GENMASK(22, 18)
#define GHWPARAMS7_TX_WORDS	GENMASK(15, 0)
#define GHWPARAMS7_RX_WORDS	GENMASK(31, 16)
#define GUCTL2			0xc19c
#define GUCTL2_RST_ACTBITLATER	BIT(14)
#define GTXFIFOSIZ(n)		(0xc300 + 4 * (n))
#define GTXFIFOSIZ_START	GENMASK(31, 16)
#define GRXFIFOSIZ		0xc380

#define GEVNTADRLO		0xc400
#define GEVNTADRHI		0xc404
#define GEVNTSIZ		0xc408
#define GEVNTSIZ_BYTES		GENMASK(15, 0)
#define GEVNTSIZ_INTMASK	BIT(31)
#define GEVNTCOUNT		0xc40c
#define GEVNTCOUNT_BYTES	GENMASK(15, 0)
#define GEVNTCOUNT_EHB		BIT(31)

#define DCFG			0xc700
#define DCFG_SPEED		GENMASK(2, 0)
#define DCFG_ADDRESS		GENMASK(9, 3)
#define DCTL			0xc704
#define DCTL_TEST_MODE		GENMASK(4, 1)
#define DCTL_LINK_REQUEST	GENMASK(8, 5)
#define DCTL_U1_U2_ENABLES	GENMASK(12, 9)
#define DCTL_CSFTRST		BIT(30)
#define DCTL_RUN		BIT(31)
#define DEVTEN			0xc708
#define DSTS			0xc70c
#define DSTS_SOFFN		GENMASK(16, 3)
#define DSTS_LINK		GENMASK(21, 18)
#define DSTS_HALTED		BIT(22)
#define DGCMDPAR		0xc710
#define DGCMDPAR_NOTIFICATION	GENMASK(3, 0)
#define NOTIFY_FUNCTION_WAKE	1
#define DGCMDPAR_INTERFACE	GENMASK(11, 4)
#define DGCMD			0xc714
#define DGCMD_TYPE		GENMASK(7, 0)
#define DGCMD_SET_PERIODIC	2
#define DGCMD_NOTIFY		7
#define DALEPENA		0xc720
#define DEV_IMOD		0xca00
#define DEV_IMOD_INTERVAL	GENMASK(15, 0)

/* In DCFG and DSTS. */
#define SPEED_HIGH		0
#define SPEED_FULL		1
#define SPEED_SUPER		4

#define LINK_U0			0
#define LINK_U3			3
#define LINK_DISABLED		4
#define LINK_RX_DETECT		5
#define LINK_RECOVERY		8

/* Physical endpoint 2n is OUT endpoint n, and 2n + 1 is IN endpoint n. */
#define PHYSICAL_ENDPOINTS	32
#define DEPCMDPAR1(n)		(0xc804 + 16 * (n))
#define DEPCMDPAR0(n)		(0xc808 + 16 * (n))
#define DEPCMD(n)		(0xc80c + 16 * (n))
#define DEPCMD_TYPE		GENMASK(3, 0)
#define DEPCMD_IOC		BIT(8)
#define DEPCMD_ACTIVE		BIT(10)
#define DEPCMD_FORCE_RM		BIT(11)
#define DEPCMD_STATUS		GENMASK(15, 12)
#define DEPCMD_PARAMETER	GENMASK(31, 16)

enum dwc3_model_command {
	DEPCFG = 1,
	DEPXFERCFG = 2,
	DEPSSTALL = 4,
	DEPCSTALL = 5,
	DEPSTRTXFER = 6,
	DEPUPDXFER = 7,
	DEPENDXFER = 8,
	DEPSTARTCFG = 9,
};

#define COMMAND_NO_RESOURCE	1
#define COMMAND_BUS_EXPIRY	2

#define DEPCFG0_TYPE		GENMASK(2, 1)
#define DEPCFG0_MAX_PACKET	GENMASK(13, 3)
#define DEPCFG0_ACTION		GENMASK(31, 30)
#define ACTION_INITIALIZE	0
#define ACTION_MODIFY		2
/* Bit n of this field enables the endpoint event of type n + 1. */
#define DEPCFG1_EVENTS		GENMASK(10, 8)
#define DEPCFG1_INTERVAL	GENMASK(23, 16)
#define DEPCFG1_STREAMS		BIT(24)
#define DEPCFG1_NUMBER		GENMASK(29, 25)

struct dwc3_model_trb {
	__le32 buffer_low;
	__le32 buffer_high;
	__le32 size;
	__le32 control;
};

#define TRB_BYTES		GENMASK(23, 0)
#define TRB_STATUS		GENMASK(31, 28)
#define TRB_OK			0
#define TRB_MISSED		1
#define TRB_SETUP_PENDING	2
#define TRB_IN_PROGRESS		4

#define TRB_HWO			BIT(0)
#define TRB_LST			BIT(1)
#define TRB_CHN			BIT(2)
#define TRB_CSP			BIT(3)
#define TRB_TYPE		GENMASK(9, 4)
#define TRB_ISP_IMI		BIT(10)
#define TRB_IOC			BIT(11)
#define TRB_FRAME		GENMASK(29, 14)

enum dwc3_model_trb_type {
	TRB_NORMAL = 1,
	TRB_SETUP = 2,
	TRB_STATUS2 = 3,
	TRB_STATUS3 = 4,
	TRB_DATA = 5,
	TRB_ISOCHRONOUS_FIRST = 6,
	TRB_LINK = 8,
};

#define DEVT			BIT(0)
#define DEVT_TYPE		GENMASK(11, 8)
#define DEVT_LINK		GENMASK(19, 16)

/* Also the numbers of their bits in DEVTEN. */
enum dwc3_model_device_event {
	DEVT_DISCONNECT = 0,
	DEVT_RESET = 1,
	DEVT_CONNECT_DONE = 2,
	DEVT_LINK_CHANGE = 3,
	DEVT_WAKEUP = 4,
	DEVT_SUSPEND = 6,
	DEVT_SOF = 7,
};

#define DEPEVT_ENDPOINT		GENMASK(5, 1)
#define DEPEVT_TYPE		GENMASK(9, 6)
#define DEPEVT_STATUS		GENMASK(15, 12)
#define DEPEVT_PARAMETER	GENMASK(31, 16)

enum dwc3_model_endpoint_event {
	XFER_COMPLETE = 1,
	XFER_IN_PROGRESS = 2,
	XFER_NOT_READY = 3,
	COMMAND_COMPLETE = 7,
};

/* The status of XferComplete and XferInProgress. */
#define XFER_SHORT		BIT(1)
#define XFER_IOC		BIT(2)
#define XFER_LST		BIT(3)
#define XFER_MISSED		BIT(3)

/* The status of XferNotReady. */
#define NOT_READY_DATA		1
#define NOT_READY_STATUS	2

#endif /* UAC3_VBUS_DWC3_REGISTERS_H */
